from benchmarks.efficacy import main


def test_only_a_figure_that_every_seed_reaches_is_counted(tmp_path, capsys):
    rows = ["matrix,source,machines,parts,efficacy,proven"]
    for name, figure in (("fair", "4/5"), ("beyond", "9/10")):
        (tmp_path / f"{name}.txt").write_text("2 4\n1 1 2 3\n2 3 4\n")
        rows.append(f"{name},Ours(2026),2,4,{figure},yes")
    (tmp_path / "optima.csv").write_text("\n".join(rows))
    main(["--folder", str(tmp_path), "--seeds", "2", "--time-limit", "0.3"])
    printed = capsys.readouterr().out
    assert "| 0.8000 | 0.8000 | 0.8000 | 2 of 2 |" in printed
    assert "| 0.9000 | 0.8000 | 0.8000 | 0 of 2 | not reached |" in printed
    assert "on 1 of 2 matrices" in printed
