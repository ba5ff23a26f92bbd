"""Reading and writing the files that users bring: patient lists, designs and scenarios."""
