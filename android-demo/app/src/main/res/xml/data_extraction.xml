<?xml version="1.0" encoding="utf-8"?>
<!-- From Android 12. The one file exists only while the wearer has cloud backup on. -->
<data-extraction-rules>
    <cloud-backup>
        <include domain="file" path="cloud-copy.db" />
    </cloud-backup>
    <device-transfer>
        <include domain="file" path="cloud-copy.db" />
    </device-transfer>
</data-extraction-rules>
