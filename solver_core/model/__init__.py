"""The modelling API: plain Python that describes a problem and knows nothing of how it is solved."""
