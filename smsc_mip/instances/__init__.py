"""Ready-made problems: the paper's two, instructive small ones, and benchmark families."""
