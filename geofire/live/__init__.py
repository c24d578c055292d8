"""Live missions: the journal, the reports that go into it and the orders that come out."""
