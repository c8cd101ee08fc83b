<?php
$config = [
    'baseurlpath' => 'http://' . $_SERVER['HTTP_HOST'] . '/',
    'certdir' => __DIR__ . '/',
    'metadatadir' => __DIR__ . '/metadata/',
    'tempdir' => __DIR__ . '/tmp',
    'secretsalt' => 'a-salt-for-tests',
    'timezone' => 'UTC',
    'logging.handler' => 'errorlog',
    'enable.saml20-idp' => true,
    'module.enable' => ['exampleauth' => true],
    'session.cookie.secure' => false,
    'session.phpsession.savepath' => __DIR__,
];
