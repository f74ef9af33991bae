"""The job and the gauges as words and figures, ready to show. The page's scripts only draw."""
