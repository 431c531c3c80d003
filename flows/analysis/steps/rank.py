"""Rank: each product's place in its group, and the places that the tests leave open."""

from ....core.assessment import Assessment
from ....core.ranks import Ranks, rank_products
from .screen import Products
from .test import Wins


def rank(products: Products, assessment: Assessment, wins: Wins) -> Ranks:
    return rank_products(assessment.probit, products.group, wins.beats, wins.beaten_by)
