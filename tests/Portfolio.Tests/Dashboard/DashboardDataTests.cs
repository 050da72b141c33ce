using System.Net;
using System.Text.Json.Nodes;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Dashboard;

/// <summary>The dashboard's figures against those of the commands, on a state folder.</summary>
public sealed class DashboardDataTests
{
    [Fact]
    public async Task TheLiveRankingAndTheFilesAreThoseOfAnExport()
    {
        using var bench = await Create(skill: "0.5");
        bench.CopyWith("thinned", "cap", row => NumberOf(row) >= 14 && string.CompareOrdinal(row["asset"], "S0000012") > 0 ? "0" : "1");
        // It starts before there is a folder, and so must see all that follows.
        using var dashboard = await DashboardProcess.Start(["--state", bench.Scratch["state"]]);
        Assert.Empty((await dashboard.Json("api/studies")).AsArray());
        Assert.False(Directory.Exists(bench.Scratch["state"]));

        var sweep = "sweep: {lambda: [0.1, 5, 50], max_weight: [cap, off], alpha_shuffle: [false, true]}";
        var rest = $"data: thinned\nseeds: 3\nhold_out: {Date(18)}\n{sweep}\nstress: {{dear: {{trading_cost: 0.02}}}}";
        var results = await bench.Try("drop_assets: 0.3, on_infeasible: fail", rest);
        var (id, summary) = ((string)results.Record["id"]!, results["summary"]);
        var live = await dashboard.Json($"api/studies/{id}", study => (int)study["scenarios_read"]! == summary.Count);

        var ranked = results["configurations"].Where(row => row["rank"] != "").OrderBy(row => row.Number("rank")).ToList();
        var ranking = live["results"]!["ranking"]!.AsArray();
        Assert.Equal(ranked.Select(row => row["configuration"]), ranking.Select(row => $"{row!["configuration"]}"));
        Assert.All(ranked.Zip(ranking), pair =>
            Assert.Equal(pair.First.Number("net_excess_return_mean"), (double)pair.Second!["value"]!, 1e-12));
        Assert.Contains(ranking, row => (int)row!["failed_seeds"]! > 0);
        Assert.Equal((string?)results.Record["outcome"], (string?)live["verdict"]!["outcome"]);
        AssertFailuresAndProofs(live, summary);

        var map = await dashboard.Json($"api/studies/{id}/heat-map?x=0&y=1");
        var failing = ranked.Where(row => row.Number("failed_seeds") > 0).ToList();
        Assert.All(failing, row => Assert.Equal("cap", row["max_weight"]));
        Assert.Equal(failing.Select(_ => 0), map["failed"]!.AsArray().Select(cell => (int)cell![1]!));

        var cells = (await dashboard.Json($"api/studies/{id}/heat-map?x=0&y=2"))["cells"]!.AsArray();
        var means = ranked.GroupBy(row => row.Number("lambda")).OrderBy(group => group.Key);
        Assert.Equal(3, cells.Count);
        Assert.All(means.Zip(cells), pair =>
            Assert.Equal(pair.First.Average(row => row.Number("net_excess_return_mean")), (double)pair.Second![2]!, 1e-7));

        var files = (await dashboard.Json($"api/studies/{id}/report"))["files"]!.AsArray().Select(name => (string)name!).ToList();
        Assert.Equal(Directory.GetFiles(results.Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal), files);
        foreach (var name in files)
        {
            var served = await dashboard.Http.GetByteArrayAsync($"api/studies/{id}/report/{name}", Token);
            Assert.True(served.AsSpan().SequenceEqual(File.ReadAllBytes(Path.Combine(results.Folder, name))), $"{name} differs.");
        }

        (await bench.Do("delete", id)).Succeeded();
        await dashboard.Json("api/studies", studies => studies.AsArray().Count == 0);
        await Until(async () => (await dashboard.Http.GetAsync($"api/studies/{id}", Token)).StatusCode == HttpStatusCode.NotFound, "a 404");
    }

    [Fact]
    public async Task ListsProjectsAndComparisonsAreThoseOfTheCommands()
    {
        using var bench = await Create(skill: "0.5");
        var first = await bench.Run("alpha_noise: 0.2", "name: one\nowner: Ada\nproject: p\ndata: data\nseeds: 3\nsweep: {lambda: [1, 5]}");
        var second = await bench.Run("alpha_noise: 0.2", "name: two\ntags: [x]\nproject: p\ndata: data\nseeds: 3\nsweep: {lambda: [5, 9]}");
        var late = await bench.Run($"first_date: {Date(6)}", "name: three\ndata: data\nseeds: 2");
        var (a, b) = (first.Record["id"], second.Record["id"]);
        using var dashboard = await DashboardProcess.Start(["--state", bench.Scratch["state"]]);

        (string Query, string Names)[] lists =
            [("", "three two one"), ("owner=ada", "one"), ("project=p&tag=X", "two"), ("search=TH", "three"), ("limit=1&offset=1", "two")];
        foreach (var (query, names) in lists)
        {
            Assert.Equal(names, string.Join(' ', (await dashboard.Json($"api/studies?{query}")).AsArray().Select(study => study!["name"])));
        }

        var listed = (await dashboard.Json("api/studies")).AsArray();
        Assert.Equal(["2 1", "6 3", "6 0"], listed.Select(study => $"{study!["scenarios_ended"]} {study["scenarios_reused"]}"));
        using var page = await dashboard.Http.GetAsync("api/studies?limit=2", Token);
        Assert.Equal(["3", "</api/studies?limit=2&offset=2>; rel=\"next\""],
            [.. page.Headers.GetValues("X-Total-Count"), .. page.Headers.GetValues("Link")]);
        foreach (var wrong in (string[])["studies?state=done", "studies?status=running", "projects?project=p"])
        {
            Assert.Equal(HttpStatusCode.BadRequest, (await dashboard.Http.GetAsync($"api/{wrong}", Token)).StatusCode);
        }

        var pooled = (await dashboard.Json("api/projects", projects => projects[0]!["verdict"] is not null))[0]!["verdict"]!;
        var verdict = await bench.Json("verdict", "--project", "p");
        Assert.Equal(($"{verdict["outcome"]}", (double)verdict["p_value"]!, 3),
            ($"{pooled["outcome"]}", (double)pooled["p_value"]!, (int)pooled["trials"]!));

        var compared = await dashboard.Json($"api/compare?a={a}&b={b}");
        Assert.True(JsonNode.DeepEquals((await bench.Json("compare", $"{a}", $"{b}"))["differences"], compared["differences"]));
        var same = await dashboard.Json($"api/compare?a={a}&a_configuration=2&b={b}&b_configuration=1");
        Assert.Empty(same["differences"]!.AsArray());

        // The longer is cut to the shorter's dates, and starts from 0 there.
        var cut = (await dashboard.Json($"api/compare?a={a}&a_configuration=1&b={late.Record["id"]}"))["a"]!;
        var periods = first["periods"].Where(row => row["scenario"] == first["summary"][0]["scenario"]).Skip(6);
        var ahead = periods.Aggregate(1.0, (value, row) =>
            value * (1 + row.Number("net_return")) / (1 + row.Number("benchmark_return"))) - 1;
        Assert.Equal((Date(6), 0), ((string?)cut["dates"]![0], (double)cut["curves"]![0]![0]!));
        Assert.Equal(ahead, (double)cut["curves"]![0]!.AsArray()[^1]!, 1e-6);
    }

    [Fact]
    public async Task AReleasedStoreIsShownAndNotChanged()
    {
        using var scratch = new Scratch();
        Format4Stores.UnpackInto(scratch);
        var before = File.ReadAllBytes(scratch["embedded/state.db"]);
        using (var dashboard = await DashboardProcess.Start(["--state", scratch["embedded"]]))
        {
            var studies = await dashboard.Json("api/studies", all => all.AsArray().All(study => study!["verdict"] is not null));
            Assert.Equal(4, studies.AsArray().Count);
            foreach (var study in studies.AsArray())
            {
                var record = JsonNode.Parse(await dashboard.Http.GetStringAsync($"api/studies/{study!["id"]}/report/study.json", Token))!;
                var live = (await dashboard.Json($"api/studies/{study["id"]}"))["results"]!;
                Assert.Equal((string?)record["outcome"], (string?)study["verdict"]!["outcome"]);
                var shown = live["ranking"]!.AsArray().Select(row => (double)row!["value"]!).ToList();
                var table = scratch.Write(
                    "table.csv", await dashboard.Http.GetStringAsync($"api/studies/{study["id"]}/report/configurations.csv", Token));
                var scores = Rows(table).Where(row => row["rank"] != "").OrderBy(row => row.Number("rank"));
                var expected = (bool)live["has_scores"]! ? scores.Select(row => row.Number($"{record["rank_by"]}_mean")) : [];
                Assert.Equal(expected, shown, (one, other) => Math.Abs(one - other) < 1e-12);
            }
        }

        Assert.Equal(before, File.ReadAllBytes(scratch["embedded/state.db"]));
        Assert.All(Directory.GetFiles(scratch["embedded"], "*-wal"), log => Assert.Equal(0, new FileInfo(log).Length));
    }

    private static void AssertFailuresAndProofs(JsonNode live, List<Dictionary<string, string>> summary)
    {
        var failures = live["results"]!["failures"]!.AsArray()
            .ToDictionary(each => (string)each!["reason"]!, each => (int)each!["scenarios"]!);
        Assert.NotEmpty(failures);
        Assert.Equal(summary.Where(row => row["status"] == "failed").CountBy(row => row["reason"]).ToDictionary(), failures);
        var proven = summary.Where(row => row["status"] == "completed").Sum(row => row.Number("optimal_periods"));
        Assert.Equal(proven, (double)live["periods"]!["optimal"]!);
        Assert.All(live["results"]!["costliest"]!.AsArray(), row =>
            Assert.InRange((double)row!["seconds"]!, 1e-9, (double)live["results"]!["solving_seconds"]!));
    }
}
