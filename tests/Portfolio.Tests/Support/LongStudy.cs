namespace Portfolio.Tests.Support;

/// <summary>A study that takes some seconds, with scenarios of very different costs and more periods than one stored page, and its results.</summary>
internal static class LongStudy
{
    public const int Scenarios = 24;

    private static readonly Lazy<Task<Scratch>> Made = new(Make);

    public static async Task<string> File() => (await Made.Value)["study.yaml"];

    /// <summary>From an embedded silo with two workers that nothing disturbed.</summary>
    public static async Task<string> Results() => (await Made.Value)["results"];

    public static async Task<Outcome> Finished(this ChildProcess process) => new(await process.Finish(), process.Out, process.Messages);

    private static async Task<Scratch> Make()
    {
        var scratch = new Scratch();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => scratch.Dispose();
        (await Commands.Run("generate", "--assets", "150", "--periods", "270", "--skill", "0.05", "--out", scratch["data"])).Succeeded();
        var study = scratch.Write("study.yaml", """
            data: data
            settings: {alpha_noise: 0.2, drop_assets: 0.05, alpha_half_life: 2, min_tracking_error: 0.03, min_active_share: 0.5,
              iterations: 25, flow: 0.01, fund_growth: true, fund_size: 1e8}
            sweep:
              method: [published, certified]
              lambda: [2, 10]
              turnover_penalty: [0.001, 0.002]
            seeds: 3
            """);
        (await Commands.Run("run", study, "--state", scratch["state"], "--out", scratch["results"], "--weights", "--workers", "2")).Succeeded();
        return scratch;
    }
}
