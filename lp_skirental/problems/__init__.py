"""What a problem must answer, how any problem is solved, and one file or folder for each kind."""
