<?php
// The test writes both files: Latchkey's metadata, and how to answer it.
if (file_exists(__DIR__ . '/../latchkey.xml')) {
    $sp = \SimpleSAML\Metadata\SAMLParser::parseString(file_get_contents(__DIR__ . '/../latchkey.xml'))->getMetadata20SP();
    $metadata[$sp['entityid']] = json_decode(file_get_contents(__DIR__ . '/../options.json'), true) + ['validate.authnrequest' => true] + $sp;
}
