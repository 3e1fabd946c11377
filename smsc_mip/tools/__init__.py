"""What serves the methods: checking, comparing, exporting, embedding and sweeping."""
