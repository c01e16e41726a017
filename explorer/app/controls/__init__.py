"""The sidebar. Controls change the model and show it; they hold no state of their own."""
