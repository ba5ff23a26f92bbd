"""Looking ahead. Every answer is the engine's own on changed data, and nothing here changes a trial."""
