"""Planning a study's runs from its settings, and then doing and recording them."""
