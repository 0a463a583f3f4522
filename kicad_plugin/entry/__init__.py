"""The files that KiCad starts. `package` copies them to the top of the plugin's folder."""
