"""The parts of the 3D view: where things are, the scene and its camera, and two ways to render them."""
