<?xml version="1.0" encoding="utf-8"?>
<resources>
    <color name="paper">#FFFDF9</color>
    <style name="Evenstep" parent="android:Theme.Material.Light.NoActionBar">
        <item name="android:windowBackground">@color/paper</item>
    </style>
</resources>
