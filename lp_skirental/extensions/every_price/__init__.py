"""One proved interval for the competitive ratio of ski rental, over every price n."""
