"""APCM, SAPCM and SeqSAPCM."""

from fuzzydata.clustering.methods.sparse.method import APCM, SAPCM, SeqSAPCM

__all__ = ["APCM", "SAPCM", "SeqSAPCM"]
