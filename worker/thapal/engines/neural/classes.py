"""What the network can say of a frame: one of the alphabet's units, or one of three things more."""

NUMBER = "<number>"  # a run of digits
OTHER = "<other>"  # another script, a scribble, a stamp
BLANK = "<blank>"  # CTC's "nothing new here"

EXTRA_CLASSES = (NUMBER, OTHER, BLANK)  # they follow the units, in this order
FRAME_WIDTH = 4  # pixels of the line
