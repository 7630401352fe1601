<?xml version="1.0" encoding="utf-8"?>
<!-- Up to Android 11. The one file exists only while the wearer has cloud backup on. -->
<full-backup-content>
    <include domain="file" path="cloud-copy.db" />
</full-backup-content>
