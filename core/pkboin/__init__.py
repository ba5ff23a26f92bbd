"""Dose finding with BOIN12, PKBOIN-12, TITE-BOIN12 and TITE-PKBOIN-12."""
