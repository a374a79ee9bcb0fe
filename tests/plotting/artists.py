"""Reading back what a figure drew."""


def drawn(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def legend(ax):
    return [text.get_text().replace("\n", " ") for text in ax.get_legend().get_texts()]


def texts(artists):
    return [artist.get_text() for artist in artists]
