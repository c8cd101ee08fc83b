<?php
$config = [
    'people' => [
        'exampleauth:UserPass',
        'ada:ada-password' => ['mail' => ['ada@example.com'], 'givenName' => ['Ada'], 'sn' => ['Lovelace']],
    ],
];
