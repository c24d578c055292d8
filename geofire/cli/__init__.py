"""The commands. Each parses, calls the public function of its name, and prints."""
