function (words, language) {
  document.documentElement.lang = language;
  const escaped = (text) => text.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
  const rules = Object.entries(words).map(([english, ours]) => {
    const fields = english.match(/\{\w+\}/g) || [];
    const pattern = new RegExp(`^${escaped(english).replace(/\{\w+\}/g, "(-?\\d[\\w.,/+-]*)")}$`);
    return (text) => {
      const found = text.match(pattern);
      return found && fields.reduce((said, field, at) => said.replace(field, found[at + 1]), ours);
    };
  });
  const translated = (text) => rules.reduce((said, rule) => said || rule(text), null);
  // Where a farmer's name may stand, a word that Streamlit also uses is left alone.
  const usersText = '[data-testid="stMain"] :is([data-testid="stMarkdownContainer"], code, svg, canvas)';

  function translate(node) {
    if (node.nodeType === Node.TEXT_NODE) {
      // A field's complaint follows a bold "Error" and a colon.
      const [, lead, text] = node.nodeValue.trim().match(/^(: )?(.*)$/s);
      const ours = /[a-z]{3}/.test(text) && translated(text);
      if (ours && !node.parentElement?.closest(usersText)) node.nodeValue = (lead || "") + ours;
    } else if (node.nodeType === Node.ELEMENT_NODE && !node.matches("script, style, svg, canvas")) {
      for (const name of ["placeholder", "title"]) {
        const ours = node.hasAttribute(name) && translated(node.getAttribute(name));
        if (ours) node.setAttribute(name, ours);
      }
      node.childNodes.forEach(translate);
    }
  }

  window.gpschedWords?.disconnect();
  window.gpschedWords = new MutationObserver((changes) => {
    for (const change of changes) (change.type === "childList" ? change.addedNodes : [change.target]).forEach(translate);
  });
  const watched = { childList: true, subtree: true, characterData: true, attributeFilter: ["placeholder", "title"] };
  window.gpschedWords.observe(document.body, watched);
  translate(document.body);
}
