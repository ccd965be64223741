"""Tags for a theory's atoms, as UniMorph and GiellaLT write them."""
