using System.Text.Json.Nodes;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;

namespace Portfolio.Client.Rebalancing;

/// <summary>A rebalance's orders, and what rounding did to its limits, for reading, for scripts and as a table.</summary>
internal sealed class OrderAccount
{
    private readonly RebalanceAccount _account;
    private readonly ShareOrders _rounded;
    private readonly List<Line> _lines;
    private readonly OrderTerms _terms;

    /// <summary>The rebalance must have a portfolio.</summary>
    public OrderAccount(Market market, RebalanceAccount account, OrderTerms terms)
    {
        var section = account.Problem.Section;
        _terms = terms;
        (_account, _rounded) = (account, ShareOrders.Of(account.Problem, account.Result.Portfolio!, terms, at => Text.Quote(IdOf(at))));
        var priced = _rounded.Orders.Select(order => new Line(
            IdOf(order.Asset), order.Shares, order.Price, order.Value, order.Weight, account.Result.Portfolio!.WeightOf(order.Asset)));
        var leavers = account.Positions.Where(position => section.PositionOf(market.IndexOf(position.Asset)) < 0)
            .Select(position => new Line(position.Asset, null, null, -position.Previous * terms.FundSize, 0, 0));
        _lines = [.. priced.Concat(leavers).Where(line => line.Value != 0)
            .OrderBy(line => line.Value > 0).ThenBy(line => line.Asset, StringComparer.Ordinal)];

        string IdOf(int position) => market.AssetIds[section.Assets[position]];
    }

    public IEnumerable<string> Warnings
    {
        get
        {
            if (Effects.Where(effect => effect.IsBroken && !effect.WasBroken).Select(effect => effect.Limit).ToList() is [_, ..] broken)
            {
                var reserve = _terms.ReservesCosts ? " with cash set aside" : "";
                yield return $"Rounded to whole lots{reserve}, the portfolio breaks {Text.List(broken)}.";
            }

            var spare = _rounded.Cash - ShareOrders.CashToKeep(_account.Problem, _account.Result.Portfolio!, _terms);
            if (_terms.ReservesCosts && _rounded.Costs - spare is > 0.005 and var lacking)
            {
                yield return "Buying less does not free enough cash for the costs of the orders. "
                    + $"Beyond the cash that max_invested asks for, they lack {lacking:N2}.";
            }

            if (_lines.Where(line => line.Shares is null).Select(line => Text.Quote(line.Asset)).ToList() is [_, ..] unpriced)
            {
                yield return $"The universe has no price for {Text.Sample(unpriced)}, so the order to close gives a value and no shares. "
                    + "The other orders count on that cash.";
            }
        }
    }

    private IEnumerable<Effect> Effects => _account.Problem.LimitsOn.Select(limit =>
    {
        var (settings, before, after) = (_account.Problem.Settings, _account.Result.Portfolio!, _rounded.Portfolio);
        return new Effect(
            limit.Name, limit.Setting.Spell(settings), Finite(limit.Measure(before)), Finite(limit.Measure(after)),
            limit.IsBroken(settings, before), limit.IsBroken(settings, after));
    });

    public void WriteText(TextWriter output)
    {
        var orders = new TextTable(2, "Asset", "Order", "Shares", "Price", "Value", "Weight", "Target");
        _lines.ForEach(line => orders.Add(
            line.Asset, line.Side, line.Shares is { } shares ? $"{Math.Abs(shares):#,0.#########}" : "all", Text.Of(line.Price),
            $"{Math.Abs(line.Value):N2}", Text.Percent(line.Weight, 3), Text.Percent(line.Target, 3)));
        orders.WriteTo(output);
        output.WriteLine($"{Text.Count(_lines.Count, "order")}, leaving {Math.Round(_rounded.Cash, 2) + 0.0:N2} in cash before costs.");
        output.WriteLine($"Their costs are estimated at {_rounded.Costs:N2}.\n");
        var limits = new TextTable(1, "Limit", "Setting", "Target", "Rounded", "");
        foreach (var effect in Effects)
        {
            limits.Add(effect.Limit, effect.Setting, Shown(effect.Before), Shown(effect.After), effect.IsBroken ? "broken" : "");
        }

        limits.WriteTo(output);
        output.WriteLine();

        static string Shown(double? measure) => measure is { } value ? $"{Math.Round(value, 9) + 0.0:0.#######}" : "-";
    }

    public void AddTo(JsonObject json)
    {
        json["orders"] = new JsonArray([.. _lines.Select(line => new JsonObject
        {
            ["asset"] = line.Asset,
            ["side"] = line.Side,
            ["shares"] = line.Shares,
            ["price"] = line.Price,
            ["value"] = line.Value,
            ["rounded_weight"] = line.Weight,
            ["target_weight"] = line.Target,
        })]);
        json["rounding"] = new JsonObject
        {
            ["cash"] = _rounded.Cash,
            ["objective"] = _rounded.Portfolio.Objective,
            ["limits"] = new JsonArray([.. Effects.Select(effect => new JsonObject
            {
                ["limit"] = effect.Limit,
                ["setting"] = effect.Setting,
                ["target"] = effect.Before,
                ["rounded"] = effect.After,
                ["broken"] = effect.IsBroken,
            })]),
            ["costs"] = _rounded.Costs,
        };
    }

    public void WriteTable(Stream stream)
    {
        var table = new CsvWriter(
            stream, [.. OutputColumn.Texts("asset", "side"),
                .. OutputColumn.Numbers("shares", "price", "value", "rounded_weight", "target_weight")]);
        _lines.ForEach(line =>
            table.Add(line.Asset).Add(line.Side).Add(line.Shares).Add(line.Price)
                .Add(line.Value).Add(line.Weight).Add(line.Target).EndRow());
        table.Finish();
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private sealed record Line(string Asset, double? Shares, double? Price, double Value, double Weight, double Target)
    {
        public string Side => Value > 0 ? "buy" : "sell";
    }

    private sealed record Effect(string Limit, string Setting, double? Before, double? After, bool WasBroken, bool IsBroken);
}
