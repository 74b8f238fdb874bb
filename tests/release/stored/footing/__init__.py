"""A strip footing and its drain, as a user wrote them for the first release. Never edit them."""

PACKAGE = "footing"
