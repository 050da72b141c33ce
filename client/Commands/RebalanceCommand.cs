using System.CommandLine;
using Portfolio.Client.Rebalancing;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.StudyFiles;

namespace Portfolio.Client.Commands;

internal sealed class RebalanceCommand : Command
{
    private readonly Streams _streams;
    private readonly RebalanceInputs _inputs;
    private readonly Option<string> _seed = Flags.Text(
        "--seed", "S", "For the published method, and the random settings. Default: 1, or the study's first.");

    private readonly Option<string> _out = Flags.Text("--out", "CSV", "Writes the weights. The file can be the next --holdings.");
    private readonly Option<string> _orders = Flags.Text(
        "--orders", "CSV", "Writes the trades in shares. It needs fund_size and a column 'price'; 'lot' is a column or a setting.");

    private readonly Option<bool> _reserveCosts = Flags.Switch(
        "--reserve-costs", "Buys less, so that the orders leave cash for their costs.");
    private readonly Option<bool> _json = Flags.Switch("--json", "Prints one JSON object in place of tables.");

    public RebalanceCommand(Streams streams)
        : base("rebalance", "One rebalance: weights, trades, binding limits and proof.")
    {
        (_streams, _inputs) = (streams, new RebalanceInputs(streams));
        this.AddAll([.. _inputs.Options, _seed, _out, _orders, _reserveCosts, _json, .. _inputs.RarerOptions]);
        SetAction(Run);
    }

    // None gets its name until all are complete.
    private static void WriteFiles(List<(string? Path, Action<Stream> Write)> files)
    {
        files.RemoveAll(file => file.Path is null);
        if (files.DistinctBy(file => Path.GetFullPath(file.Path!.Length > 0 ? file.Path : ".")).Count() < files.Count)
        {
            throw new InputException("--out and --orders name the same file.");
        }

        var folders = new List<OutputFolder>();
        try
        {
            files.ForEach(file => folders.Add(new OutputFolder(Path.GetDirectoryName(file.Path) ?? "")));
            files.Zip(folders).ToList().ForEach(each => each.Second.Write(Path.GetFileName(each.First.Path!), each.First.Write));
            folders.ForEach(folder => folder.Commit());
        }
        finally
        {
            folders.ForEach(folder => folder.Dispose());
        }
    }

    private async Task<int> Run(ParseResult parsed, CancellationToken stop)
    {
        var findings = new Findings();
        var choice = await _inputs.Choice(parsed, findings, stop);
        // Its files get their names only at its end, so it can be abandoned.
        return await Task.Run(() => Rebalance(parsed, choice, findings), stop).WaitAsync(stop);
    }

    private int Rebalance(ParseResult parsed, StudyChoice? choice, Findings findings)
    {
        var request = OrderRequest.Of(parsed.GetValue(_orders), parsed.GetValue(_inputs.Set) ?? [], parsed.GetValue(_reserveCosts));
        if (request.IsAskedFor && !_inputs.HasOwnData(parsed))
        {
            throw new InputException("Orders need --data, since a study does not store prices.");
        }

        var seed = (long?)parsed.Number(_seed, StudyFile.SeedRange) ?? choice?.Seed ?? 1;
        var start = _inputs.Read(parsed, choice, findings);
        if (choice is not null)
        {
            _streams.Status(choice.Description);
        }

        _streams.Report(findings);
        var account = RebalanceAccount.Of(start!.Market, start.Settings, seed, start.Holdings) with { Choice = choice };
        var orders = request.For(start.Read, account, _streams.Warning);
        if (account.Result.Portfolio is not null)
        {
            WriteFiles([(parsed.GetValue(_out), account.WriteWeights), (request.Path, stream => orders!.WriteTable(stream))]);
        }

        (parsed.GetValue(_json) ? RebalanceJson.Write : (Action<RebalanceAccount, OrderAccount?, TextWriter>)RebalanceText.Write)(
            account, orders, _streams.Out);
        orders?.Warnings.ToList().ForEach(_streams.Warning);
        if (account.Result.Note.Length > 0)
        {
            (account.Result.Status == RebalanceStatus.Infeasible ? _streams.Error : (Action<string>)_streams.Warning)($"{account.Result.Note} {account.Advice}".TrimEnd());
        }

        return account.Result.Status == RebalanceStatus.Infeasible ? ExitCode.Failed : ExitCode.Success;
    }
}
