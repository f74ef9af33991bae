"""The web page: it reads the job, shows the rig's gauges, and can stop the rig and no more.

`address`, `gate` and `server` let a request in, and `routes` answers it from `views/`, which put
the job and the gauges into words. `static/` draws those. `beside` runs it all beside the screen.
"""
