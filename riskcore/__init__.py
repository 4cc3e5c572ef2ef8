"""The mathematics of FOREX: arrays and frames in, frozen results out."""
