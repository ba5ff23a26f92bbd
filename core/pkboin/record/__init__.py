"""The trial record: an audit trail of every change, and the `.pkboin` file that holds it."""
