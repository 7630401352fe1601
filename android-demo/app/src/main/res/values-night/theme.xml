<?xml version="1.0" encoding="utf-8"?>
<resources>
    <color name="paper">#181715</color>
    <style name="Evenstep" parent="android:Theme.Material.NoActionBar">
        <item name="android:windowBackground">@color/paper</item>
    </style>
</resources>
