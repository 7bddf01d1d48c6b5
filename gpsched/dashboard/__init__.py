"""What the pages are made of. Import from the modules, so that `gpsched app` starts without the engine."""
