"""The pages and parts of pages for a whole season: lists, the farm book, the ledger and backups."""
