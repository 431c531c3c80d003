"""Where steps run: in this process, as Prefect tasks, or on a Dask cluster."""
