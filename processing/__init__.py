"""The Processing provider: parameters in, engine, styled layers out."""
