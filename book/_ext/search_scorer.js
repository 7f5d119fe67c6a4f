// Sphinx's own weights. It would rank a heading that holds the whole query no higher than any page
// with one of the words in a heading, so `score` lifts it. A page's own title stays a point ahead.
var Scorer = {
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
  score([_page, _title, anchor, description, score]) {
    const isSection = anchor && !description;
    return isSection ? Scorer.title + score / 100 : score;
  },
};
