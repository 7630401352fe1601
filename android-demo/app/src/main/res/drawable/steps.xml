<?xml version="1.0" encoding="utf-8"?>
<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="108dp"
    android:height="108dp"
    android:viewportWidth="48"
    android:viewportHeight="48">
    <group android:translateX="12" android:translateY="12">
        <path android:fillColor="#08516B" android:pathData="M7 3c2 0 3 2.5 2.7 5.5L9.3 12H5l-.5-4C4.2 5 5.2 3 7 3zM5.2 14.5h4v1a2 2 0 0 1-4 0zM17 6.5c-2 0-3 2.5-2.7 5.5l.4 3.5H19l.5-4c.3-3-.7-5-2.5-5zM14.8 18h4v1a2 2 0 0 1-4 0z" />
    </group>
</vector>
