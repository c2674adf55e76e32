"""Turns the templates in sql/ into views and queries. Nothing here touches a database."""
