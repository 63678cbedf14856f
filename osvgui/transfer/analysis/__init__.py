"""What an analyst reads from a flown leg: its burns, primer, elements, relative motion and fuel map."""
