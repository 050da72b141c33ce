using System.Text.Json;
using System.Text.Json.Nodes;
using Portfolio.Core;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Rebalancing;

/// <summary>A rebalance for scripts.</summary>
internal static class RebalanceJson
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    public static void Write(RebalanceAccount account, OrderAccount? orders, TextWriter output)
    {
        var (result, measures) = (account.Result, account.Result.Portfolio?.Measures);
        var breaches = result.Portfolio is null ? [] : LimitMove.BrokenBy(result.Portfolio, account.Problem);
        var json = new JsonObject
        {
            ["date"] = Text.Of(account.Problem.Section.Date),
            ["status"] = Choices.NameOf(result.Status),
            ["objective"] = measures?.Objective,
            ["lower_bound"] = result.LowerBound,
            ["gap_bp"] = account.GapInBasisPoints,
            ["iterations"] = result.Iterations,
            ["names"] = measures?.Names,
            ["tracking_error"] = measures?.TrackingError,
            ["active_share"] = measures?.ActiveShare,
            ["turnover"] = measures?.Turnover,
            ["active_alpha"] = measures?.ActiveAlpha,
            ["note"] = result.Note,
            ["binding"] = List(account.Binding, each => new() { ["limit"] = each.Limit.Name, ["setting"] = SettingOf(each.Limit, each.Value), ["cost_bp"] = each.Cost }),
            ["violations"] = List(breaches, move => new() { ["limit"] = move.Limit.Name, ["setting"] = SettingOf(move.Limit, move.From), ["portfolio"] = move.To }),
            ["conflict"] = result.Conflict is not { } conflict ? null : new JsonObject
            {
                ["limits"] = new JsonArray([.. conflict.Limits.Select(limit => JsonValue.Create(limit.Name))]),
                ["proven"] = conflict.IsProven,
                ["moves"] = List(account.WaysOut, move => new() { ["limit"] = move.Limit.Name, ["from"] = SettingOf(move.Limit, move.From), ["to"] = move.Rounded }),
            },
            ["positions"] = List(account.Positions, each => new() { ["asset"] = each.Asset, ["weight"] = each.Weight, ["previous_weight"] = each.Previous, ["trade"] = each.Trade }),
            ["cost"] = measures?.Cost,
            ["cash"] = measures is null ? null : Invested.Cash(account.Problem.Settings, measures.Invested),
            ["short"] = measures?.Short,
            ["trades"] = measures?.Trades,
        };
        orders?.AddTo(json);
        (json["study"], json["configuration"]) = (account.Choice?.StudyId, account.Choice?.Number);
        (json["gap"], json["gap_tolerance"]) = (measures?.Objective - result.LowerBound, account.Problem.Settings.OptimalityTolerance);
        output.WriteLine(json.ToJsonString(Indented));
    }

    private static JsonNode SettingOf(Limit limit, double value) => limit.Column is { } column ? (JsonNode)column : value;

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonObject> describe) => [.. items.Select(describe)];
}
