import geofire


def test_workers_and_dask_give_identical_results(study_options):
    from distributed import LocalCluster

    study = study_options | {"policy": ["ie-dla+cfa-dla", "ts-dla+dla-1"], "runs": 4}
    alone = geofire.evaluate(**study)
    assert geofire.evaluate(**study | {"workers": 2}) == alone
    with LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert geofire.evaluate(**study, scheduler=cluster.scheduler_address) == alone
