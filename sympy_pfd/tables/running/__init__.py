"""How a run goes: workers, executors, the journal, progress and atomic output."""
