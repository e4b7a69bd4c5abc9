"""How anything is stored or shown: result folder, page, terminal, spreadsheets, PyVista."""
