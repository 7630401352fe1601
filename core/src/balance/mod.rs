//! Foot paths, ground reaction, centre of mass and the stability margin.
