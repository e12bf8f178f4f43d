"""Tables, from text or a workbook: games, machines and policies."""
