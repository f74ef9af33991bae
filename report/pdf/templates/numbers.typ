// Pages that hold only their numbers, to be laid over a document that was set in batches.

#import "style.typ": page-number, paper

#let data = json(bytes(sys.inputs.data))
#show: paper.with(data)
#set page(margin: 0mm)

#for (at, landscape) in data.pages.enumerate() {
  page(flipped: landscape, page-number(data, at + 1, data.pages.len()))
}
