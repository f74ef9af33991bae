"""What a job is: its design, schedule, records and entries. No file is read here."""
