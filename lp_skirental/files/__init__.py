"""Reading and writing files, as people and their tools save them."""
