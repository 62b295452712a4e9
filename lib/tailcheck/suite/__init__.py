"""Running every test that a forecast file allows, and drawing a verdict from a few of them."""
