using System.CommandLine;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Commands;

internal sealed class GenerateCommand : Command
{
    private readonly Streams _streams;
    private readonly Option<string> _assets = Flags.Text("--assets", "N", "The size of the universe. Default: 500.");
    private readonly Option<string> _periods = Flags.Text("--periods", "T", "Four-week periods. Default: 130, ten years.");
    private readonly Option<string> _seed = Flags.Text("--seed", "S", "Default: 1.");
    private readonly Option<string> _skill = Flags.Text("--skill", "IC", $"The correlation of alpha with the next specific return; 0 for none. Default: {MarketRecipe.UsualSkill}.");
    private readonly Option<string> _out = Flags.Text("--out", "DIR", "Where to write the data set.", isRequired: true);
    private readonly Option<bool> _overwrite = Flags.Switch("--overwrite", "Replaces a data set that is already there.");

    public GenerateCommand(Streams streams)
        : base("generate", "Writes a synthetic data set.")
    {
        _streams = streams;
        this.AddAll(_assets, _periods, _seed, _skill, _out, _overwrite);
        this.SetStoppableAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var usual = new MarketRecipe();
        var recipe = new MarketRecipe(
            parsed.Whole(_assets, 2, InputLimits.AssetsOnADate) ?? usual.Assets, parsed.Whole(_periods, 1, InputLimits.Dates - 1) ?? usual.Periods,
            (long?)parsed.Number(_seed, StudyFile.SeedRange) ?? usual.Seed, parsed.Number(_skill, new NumberRange(0, 0.9)) ?? usual.Skill);
        var market = MarketGenerator.Generate(recipe);
        DataSetWriter.Write(market, MarketGenerator.FactorNames, parsed.GetRequiredValue(_out), parsed.GetValue(_overwrite));
        _streams.Out.WriteLine($"Wrote {Text.Count(recipe.Assets, "asset")} on {Text.Count(market.Sections.Length, "date")} to {parsed.GetRequiredValue(_out)}");
        return ExitCode.Success;
    }
}
