"""JAMS, as plain JSON.

Chords, keys, beats, tempo and sections use the standard namespaces. Bass notes, which have no
octave, are a marked `tag_open` annotation. The global key is in the sandbox of the keys; tuning,
metre, model and the audio's path are in the file's sandbox, under `chordscribe`.
"""

from ..plugin import Format
from .reading import read
from .writing import write

FORMAT = Format(description="JAMS: the whole analysis", write=write, read=read)
