"""What is known of particular published rules: tables of data, and the code that reads them."""
