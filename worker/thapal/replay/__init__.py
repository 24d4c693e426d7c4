"""Records live traffic, and plays it back as a load test."""

from thapal.replay.recording import RecordedPiece, Recording, RecordingWriter, is_recording

__all__ = ["RecordedPiece", "Recording", "RecordingWriter", "is_recording"]
