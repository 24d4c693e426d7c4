"""What the network can say of a frame: one of the alphabet's units, or one of three things more."""

NUMBER = "<number>"  # a run of digits
OTHER = "<other>"  # another script, a scribble, a stamp
BLANK = "<blank>"  # CTC's "nothing new here"

EXTRA_CLASSES = (NUMBER, OTHER, BLANK)  # they follow the units, in this order
NUMBER_ROW, OTHER_ROW, BLANK_ROW = range(-len(EXTRA_CLASSES), 0)  # of the frames, counted from the end
FIRST_EXTRA_ROW = NUMBER_ROW
