"""The years ahead: new accident years, the provision and assets, and cover not yet expired."""
