"""What a notebook shows: tables, charts, sentences and the figures behind them."""
