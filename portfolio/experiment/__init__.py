"""From a YAML file to the runs that it asks for."""
