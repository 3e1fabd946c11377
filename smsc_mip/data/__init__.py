"""The one way in for data: users' containers become checked, labelled arrays."""
