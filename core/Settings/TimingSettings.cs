using System.Globalization;

namespace Portfolio.Core.Settings;

/// <summary>The settings that say over which dates a backtest runs, when it trades, and whose alpha it sees.</summary>
internal static class TimingSettings
{
    public const string FirstDate = "first_date";
    public const string LastDate = "last_date";
    public const string RebalanceOffset = "rebalance_offset";
    public const string RandomWindow = "random_window";
    public const string AlphaShuffle = "alpha_shuffle";

    private static readonly string[] DateForms = ["yyyy-MM-dd", "yyyy-M-d", "yyyy/M/d", "yyyyMMdd"];
    private static readonly NumberRange Dates = new(0, InputLimits.Dates, IsWhole: true, MayBeOff: true);

    public static IReadOnlyList<Setting> All { get; } =
    [
        new WordSetting(FirstDate, s => Spell(s.FirstDate), (s, text) => s with { FirstDate = ParseDate(FirstDate, text) }),
        new WordSetting(LastDate, s => Spell(s.LastDate), (s, text) => s with { LastDate = ParseDate(LastDate, text) }),
        new NumberSetting("alpha_lag", Dates, s => s.AlphaLag, (s, v) => s with { AlphaLag = (int)(v ?? 0) }),
        new NumberSetting(
            "rebalance_every", Dates with { Least = 1 }, s => s.RebalanceEvery, (s, v) => s with { RebalanceEvery = (int)(v ?? 1) }),
        new NumberSetting(RebalanceOffset, Dates, s => s.RebalanceOffset, (s, v) => s with { RebalanceOffset = (int)(v ?? 0) }),
        new WordSetting(AlphaShuffle, s => s.IsPlacebo ? "true" : "false", (s, text) => s with { IsPlacebo = ParseShuffle(text) }),
        new NumberSetting(RandomWindow, Dates with { Least = 2 }, s => s.RandomWindow, (s, v) => s with { RandomWindow = (int?)v }),
    ];

    /// <summary>Null for off.</summary>
    public static DateOnly? ParseDate(string name, string text) =>
        NumberRange.IsOff(text) ? null
        : DateOnly.TryParseExact(text.Trim(), DateForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) ? date
        : throw new InputException($"{name} is {Text.Quote(text)}. Write a date as year-month-day, such as 2007-01-03.");

    private static string Spell(DateOnly? date) => date is { } day ? Text.Of(day) : "";

    private static bool ParseShuffle(string text) => FlagText.OfSetting(AlphaShuffle, text, "For several placebos, give the study seeds.");
}
