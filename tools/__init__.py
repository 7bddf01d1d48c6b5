"""Scripts for those who build, check and translate gpsched."""
